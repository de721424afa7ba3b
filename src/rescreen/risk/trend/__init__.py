"""The trend of a yearly series of accidents, and the release frequency that follows from it."""
