"""From a column of cells to its values: numbers, dates, words and places, however they are spelt."""
