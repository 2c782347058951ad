"""What is stored outside revisions: accounts, drafts, feeds and scenarios."""
