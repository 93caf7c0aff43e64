"""What a user supplies: the inputs and their bounds, templates and saved workbooks."""
