"""The operators of Marques and Gomide."""
