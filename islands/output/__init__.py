"""What people and programs read: tables, progress, JSON and exports."""
