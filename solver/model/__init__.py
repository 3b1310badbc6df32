"""Problems, plans and the checker that judges them."""
