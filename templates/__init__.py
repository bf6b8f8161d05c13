"""Layout of the evaluators and of the reports."""
