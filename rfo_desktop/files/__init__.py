"""Plans and schedules to and from workbooks and documents."""
