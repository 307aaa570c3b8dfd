"""What the Grasshopper components call, and the builder and installer of their files."""
