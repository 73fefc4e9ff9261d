"""WindCube uncertainty, after Vaisala's "WindCube Data Filtering Guidelines"."""
