"""Two mappings from endowments to orders that do keep the allocation and are bijections."""

from crawlerlab import check

print(check("bijection", n="2..4").expect("holds"))
print(check("bijection", n="2..4", mapping="sweep").expect("holds"))
