import pytest

from pesquisa.linguistics.families import Families
from pesquisa.linguistics.language import Language


@pytest.mark.parametrize(
    ("lang", "groups"),
    [
        (
            "es",
            "casa | caso | casar casamiento | plazo | plaza | rojo enrojecer | deteriorar deterioro | coche cochazo",
        ),
        (
            "es",
            "medir medición medida | negociar negociación renegociar | caro carillo | cara | votar voto | morir muerte",
        ),
        (
            "es",
            "puerto | puerta | mesa | mes | ministro ministra | comprar compra | dimitir dimisión",
        ),
        (
            "en",
            "university | universe universal | pollute pollution | resign resignation",
        ),
        ("en", "acquire acquisition | corn | corner | depart | department"),
        ("en", "zorbify zorbified | colour color | organ | organize organisation"),
    ],
)
def test_kin_meet_and_strangers_do_not(lang, groups):
    families = Families(Language(lang))
    names = [set(families.of(group.split())) for group in groups.split("|")]
    assert all(len(found) == 1 for found in names), names
    assert len(set().union(*names)) == len(names), names


def test_members_and_a_users_own_families(tmp_path):
    assert {"comprar", "comprador", "recompra"} <= set(Families(Language("es")).members("compra"))
    (tmp_path / "es").mkdir()
    (tmp_path / "es" / "families.txt").write_text("comprar adquisición\nrecompra\n", "utf-8")
    members = Families(Language("es", tmp_path)).members("compra")
    assert "adquisición" in members and "recompra" not in members
