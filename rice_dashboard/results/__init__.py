"""What a scenario shows, as tables and sentences. Theory and simulation meet here."""
