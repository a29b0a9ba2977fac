SELECT currency FROM policies
UNION SELECT currency FROM bonds
UNION SELECT currency FROM claims
UNION SELECT currency FROM triangles
UNION SELECT currency FROM life_policies
UNION SELECT currency FROM life_liabilities
UNION SELECT currency FROM holdings WHERE value_in IS DISTINCT FROM 'pesos'
UNION SELECT 'UDI' FROM pensions
