"""Records of curation: drafts, versions, feeds and releases."""
