"""The genetic algorithm of one island."""
