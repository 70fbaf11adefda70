"""Which histories OpenSees runs, and what they prove. Private."""
