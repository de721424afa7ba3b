"""The federal risk register (ERKAS): its names, and the official results and decisions that come from it."""
