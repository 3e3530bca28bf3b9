"""From records to one clean corpus: papers merged, references linked, people resolved."""
