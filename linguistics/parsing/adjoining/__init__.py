"""Tree adjoining and tree insertion grammars, and their parsers."""
