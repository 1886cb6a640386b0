"""The graph type, its generators and its conversions."""
