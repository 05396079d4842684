"""What is particular to the exports of one ERP or planning system."""
