"""The five extensions that the paper names."""
