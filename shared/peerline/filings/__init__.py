"""The filing, its checks, its log entries, which versions count, and receipts."""
