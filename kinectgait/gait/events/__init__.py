"""When and where: the path, passes, turns, swings, footfalls and postures."""
