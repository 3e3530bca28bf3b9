"""From titles and abstracts to topic mixtures."""
