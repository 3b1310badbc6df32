"""The one reader of lists, whether of stops or of vehicles."""
