# A fragment of Spanish in which every auxiliary tree but the last is strongly left or strongly right.
%start O
transitiva: (O subject:SN↓ @(SV (V 've'|'come'|'compra') object:SN↓))
nombre:     (SN (Det 'el'|'la'|'un'|'una') @(NB (N 'niña'|'perro'|'salchicha'|'parque'|'telescopio')))

antepuesto: (N[SA antepuesto] (Adj 'buen'|'gran'|'viejo') N*)
pospuesto:  (NB NB* (Adj 'grande'|'azul'|'feliz'))
de_nombre:  (NB NB* modifier:(SP (P 'con'|'en'|'de') SN↓))
de_verbo:   (SV[SA de_verbo adverbio] SV* complement:(SP (P 'con'|'en') SN↓))
adverbio:   (SV[SA de_verbo adverbio] SV* (Adv 'hoy'|'despacio'))
auxiliar:   (V[SA auxiliar] (Aux 'no'|'ya') V*)

envolvente: (SV[NA] (Adv 'ni') SV* (Conj 'ni') (V 'duerme'))
