"""What a problem says besides rankings: places, tenants, priorities, and who takes part."""
