"""Guards against a wrong `holds`: what a search assumes is tested around it."""
