"""How a plan fares when cranes and lifts vary, and cranes break down."""
