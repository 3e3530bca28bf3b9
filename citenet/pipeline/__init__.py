"""The jobs: each joins sources, topics, models, evaluation and report."""
