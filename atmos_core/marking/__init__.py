"""`--mark`, in six stages: collect, select, judge, diagnose, score and report. Each takes the last one's records."""
