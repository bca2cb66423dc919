"""The Scaling tab: power laws, and the collapse of a family of processes onto one curve."""
