"""The layouts of benchmark files: Solomon's and VRPLIB."""
