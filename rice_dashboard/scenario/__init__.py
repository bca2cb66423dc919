"""The frozen state of a view, and what is made of such states: links, figures and lessons."""
