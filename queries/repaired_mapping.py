"""A mapping from endowments to orders that does keep the allocation and is a bijection."""

from crawlerlab import check

print(check("bijection", n="2..4").expect("holds"))
