"""From a question and data to Bayes factors."""
