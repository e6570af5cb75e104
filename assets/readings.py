"""The table of how places are read, in hiragana."""

import os.path
from collections.abc import Iterator

from places import Places, Row

# JMA's tree has the readings of warning areas only. These two lists are model-written.
PREFECTURES = """
ほっかいどう あおもりけん いわてけん みやぎけん あきたけん やまがたけん ふくしまけん いばらきけん
とちぎけん ぐんまけん さいたまけん ちばけん とうきょうと かながわけん にいがたけん とやまけん
いしかわけん ふくいけん やまなしけん ながのけん ぎふけん しずおかけん あいちけん みえけん しがけん
きょうとふ おおさかふ ひょうごけん ならけん わかやまけん とっとりけん しまねけん おかやまけん
ひろしまけん やまぐちけん とくしまけん かがわけん えひめけん こうちけん ふくおかけん さがけん
ながさきけん くまもとけん おおいたけん みやざきけん かごしまけん おきなわけん
"""

VOLCANOES = """
知床硫黄山:しれとこいおうざん 羅臼岳:らうすだけ 摩周:ましゅう アトサヌプリ:あとさぬぷり
雌阿寒岳:めあかんだけ 丸山:まるやま 大雪山:たいせつざん 十勝岳:とかちだけ 樽前山:たるまえさん
恵庭岳:えにわだけ 倶多楽:くったら 有珠山:うすざん 北海道駒ヶ岳:ほっかいどうこまがたけ
恵山:えさん 渡島大島:おしまおおしま 利尻山:りしりざん 羊蹄山:ようていざん ニセコ:にせこ
天頂山:てんちょうざん 雄阿寒岳:おあかんだけ 茂世路岳:もよろだけ 散布山:ちりっぷさん
指臼岳:さしうすだけ 小田萌山:おだもいさん 択捉焼山:えとろふやけやま
択捉阿登佐岳:えとろふあとさぬぷり ベルタルベ山:べるたるべさん 爺爺岳:ちゃちゃだけ
羅臼山:らうすさん 泊山:とまりやま ルルイ岳:るるいだけ 恐山:おそれざん 岩木山:いわきさん
八甲田山:はっこうださん 十和田:とわだ 秋田焼山:あきたやけやま 八幡平:はちまんたい
岩手山:いわてさん 秋田駒ヶ岳:あきたこまがたけ 鳥海山:ちょうかいさん 栗駒山:くりこまやま
鳴子:なるこ 蔵王山:ざおうざん 吾妻山:あづまやま 安達太良山:あだたらやま 磐梯山:ばんだいさん
燧ヶ岳:ひうちがたけ 肘折:ひじおり 沼沢:ぬまざわ 那須岳:なすだけ 日光白根山:にっこうしらねさん
赤城山:あかぎさん 榛名山:はるなさん 草津白根山:くさつしらねさん 浅間山:あさまやま
新潟焼山:にいがたやけやま 妙高山:みょうこうさん 弥陀ヶ原:みだがはら 焼岳:やけだけ
乗鞍岳:のりくらだけ 御嶽山:おんたけさん 白山:はくさん 富士山:ふじさん 箱根山:はこねやま
伊豆東部火山群:いずとうぶかざんぐん 伊豆大島:いずおおしま 新島:にいじま 神津島:こうづしま
三宅島:みやけじま 八丈島:はちじょうじま 青ヶ島:あおがしま ベヨネース列岩:べよねーすれつがん
須美寿島:すみすじま 伊豆鳥島:いずとりしま 西之島:にしのしま 海徳海山:かいとくかいざん
噴火浅根:ふんかあさね 硫黄島:いおうとう 北福徳堆:きたふくとくたい 福徳岡ノ場:ふくとくおかのば
高原山:たかはらやま 横岳:よこだけ アカンダナ山:あかんだなやま 利島:としま 御蔵島:みくらじま
孀婦岩:そうふがん 海形海山:かいかたかいざん 南日吉海山:みなみひよしかいざん
日光海山:にっこうかいざん 男体山:なんたいさん 草津白根山（白根山（湯釜付近））:ゆがま
草津白根山（本白根山）:もとしらねさん 三瓶山:さんべさん 九重山:くじゅうさん 阿蘇山:あそさん
雲仙岳:うんぜんだけ 霧島山:きりしまやま 桜島:さくらじま 開聞岳:かいもんだけ
薩摩硫黄島:さつまいおうじま 口永良部島:くちのえらぶじま 中之島:なかのしま
諏訪之瀬島:すわのせじま 阿武火山群:あぶかざんぐん 鶴見岳・伽藍岳:つるみだけがらんだけ
由布岳:ゆふだけ 福江火山群:ふくえかざんぐん 米丸・住吉池:よねまるすみよしいけ 若尊:わかみこ
池田・山川:いけだやまがわ 口之島:くちのしま 霧島山（御鉢）:おはち 霧島山（新燃岳）:しんもえだけ
霧島山（えびの高原（硫黄山）周辺）:えびのこうげん 霧島山（大幡池）:おおはたいけ
硫黄鳥島:いおうとりしま 西表島北北東海底火山:いりおもてじまほくほくとうかいていかざん
"""

ENDINGS = ("し", "く", "ちょう", "まち", "むら", "そん")


def readings(places: Places) -> Iterator[Row]:
    yield ["code", "kana"]
    yield from map(list, zip(places.prefecture_names, PREFECTURES.split(), strict=True))
    volcanoes = dict(entry.split(":") for entry in VOLCANOES.split())
    for code, (ja, _) in places.volcano_names.items():
        if kana := volcanoes.get(ja.replace("(", "（").replace(")", "）")):
            yield [code, kana]
    areas = places.tree.readings
    for code in places.ja:
        own = [part.code for part in places.parts if part.municipality == code]
        parts = {part: areas[part] for part in own if part in areas}
        # A divided municipality's reading is what those of its parts start with.
        whole = areas.get(code) or os.path.commonprefix(list(parts.values()))
        if not whole:
            continue
        if not whole.endswith(ENDINGS):
            raise ValueError(f"{whole} is no reading of the municipality {code}")
        yield [code, whole]
        yield from ([part, kana] for part, kana in parts.items() if kana != whole)
