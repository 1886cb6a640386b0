"""From bibliographic records to a sequence of concepts and their graph."""
