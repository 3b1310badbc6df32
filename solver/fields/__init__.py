"""One record for each field of a stop or a vehicle, and for each option of reading."""
