"""How sure an exceedance factor is: random errors on its inputs, and the curves that follow from them."""
