"""From printed names to people. This file imports nothing, so that `lookup` loads quickly."""
