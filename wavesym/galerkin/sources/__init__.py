"""The functions that an equation is given: parsed, integrated and evaluated."""
