"""The Theory tab: one chart for each step of the derivation."""
