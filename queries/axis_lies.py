"""Can a lie help under the crawler if it makes the profile single-peaked on another axis?"""

from crawlerlab import check

print(check("strategy-proof-any-axis", "crawler", n="2..5").expect("holds"))
