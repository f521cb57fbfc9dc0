"""The methods that choose among a word's senses, and the training of the supervised one."""
