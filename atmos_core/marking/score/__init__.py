"""The marks for each task, by the rubric's scheme."""
