"""The fuzzy coordinators that set the rates of the genetic algorithm."""
