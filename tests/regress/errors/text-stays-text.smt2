(assert |a "quoted"
name[0m|)
(assert (and |café|  ))
(declare-const |café| Bool)(assert (and |café|  ))
