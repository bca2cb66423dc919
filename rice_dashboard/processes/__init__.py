"""What a process and a level are, and the Gaussian transition over a time step."""
