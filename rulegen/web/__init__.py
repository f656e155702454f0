"""`rulegen serve`: a SPARQL endpoint and an explorer in the browser."""
