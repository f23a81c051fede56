directory: { scheme: superset }
