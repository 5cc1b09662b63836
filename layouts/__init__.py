"""The Dash front end. It holds no mathematics, and the server keeps nothing between requests."""
