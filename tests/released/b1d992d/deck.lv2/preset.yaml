stock: type_4
