SELECT currency FROM policies UNION SELECT currency FROM bonds ORDER BY currency
