"""What georoute says about roads, trips and files, and the values that stand for it until then."""
