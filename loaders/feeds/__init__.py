"""Fetches and reads what a feed delivers, and finds what is new in it."""
