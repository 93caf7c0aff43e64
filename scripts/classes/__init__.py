"""Made-up students' work, for testing and timing the marking. It shares no code with the project."""
