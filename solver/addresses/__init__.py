"""Where addresses are: by an extract, a geocoder, or a file of those found before."""
