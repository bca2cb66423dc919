"""How one server is shared among visitors: jobs, scheduling, and patches of libraries."""
