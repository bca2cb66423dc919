"""The frozen description of what the page shows, and its form as a link."""
