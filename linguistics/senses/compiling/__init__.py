"""From the public wordnets to our tables. Needed to build a wheel, not to use one."""
