-- The lines of which each company lists something.
SELECT company, line, 'policies' AS dataset FROM policies
UNION SELECT company, line, 'bonds' FROM bonds
UNION SELECT company, line, 'claims' FROM claims
UNION SELECT company, line, 'triangles' FROM triangles
UNION SELECT company, line, 'financials' FROM financials
UNION SELECT company, 'pensions', 'pensions' FROM pensions
ORDER BY ALL
