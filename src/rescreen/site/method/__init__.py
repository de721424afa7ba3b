"""The assessment of a site beside a railway that carries dangerous goods, after COWI (2015)."""
