"""Getting data over the network: the HEP-Th archives, OpenAlex and INSPIRE."""
