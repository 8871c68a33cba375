"""The workbook's headings and notes, in English and Thai."""

from peerline.catalogue.wording import Language

_WORDS = {
    "benchmark": ("Benchmark", "ค่าสถิติ"),
    "issuers": ("Issuers", "ผู้ออกตราสาร"),
    "notes": ("Notes", "หมายเหตุ"),
    "sec": ("Thai SEC", "ก.ล.ต."),
    "tris": ("TRIS Rating", "ทริสเรทติ้ง"),
    "textbook": ("Textbook", "ตามตำรา"),
    "ALL": ("All sectors", "ทุกหมวดธุรกิจ"),
    "about": ("{}. Issuers: {:,}. Exported {}.", "{} ผู้ออกตราสาร {:,} ราย ส่งออกเมื่อ {}"),
    "moment": ("{} {} Bangkok time", "{} เวลา {} น."),
    "ratio": ("Ratio", "อัตราส่วน"),
    "ratio_id": ("Id", "รหัส"),
    "unit": ("Unit", "หน่วย"),
    "mean": ("Mean", "ค่าเฉลี่ย"),
    "outliers": ("Outliers", "ค่าผิดปกติ"),
    "excluded": ("Excluded: {}", "ไม่นับ: {}"),
    "sample": ("Sample", "ขนาดตัวอย่าง"),
    "small_sample": ("small", "น้อย"),
    "missing_input": ("missing input", "ข้อมูลไม่ครบ"),
    "zero_denominator": ("zero denominator", "ตัวหารเป็นศูนย์"),
    "not_meaningful": ("not meaningful", "ตีความไม่ได้"),
    "part_year": ("part year", "งวดไม่ครบปี"),
    "issuer": ("Issuer", "ชื่อย่อ"),
    "name": ("Name", "ชื่อ"),
    "sector": ("Sector", "หมวดธุรกิจ"),
    "month_end": ("Month end", "สิ้นเดือน (ค.ศ.)"),
    "filing_id": ("Filing", "รหัสงบที่นำส่ง"),
    "currency": ("Currency", "สกุลเงิน"),
    "total_assets": ("Total assets", "สินทรัพย์รวม"),
    "formula": ("Formula", "สูตรการคำนวณ"),
    "source": ("Source", "ที่มา"),
    "as_of": ("Only what had been filed by {}.", "ใช้เฉพาะงบที่นำส่งภายใน {}"),
    "known_at": ("Only what had been received by {}.", "ใช้เฉพาะงบที่ระบบได้รับภายใน {}"),
    "peers": ("Only chosen issuers.", "เฉพาะผู้ออกตราสารที่เลือก"),
    "absent": ("Chosen, but not in this table: {}.", "เลือกไว้แต่ไม่อยู่ในตารางนี้: {}"),
    "min_assets": ("Only total assets of at least {} {}.", "เฉพาะรายที่มีสินทรัพย์รวมไม่น้อยกว่า {} {}"),
    "max_assets": ("Only total assets of at most {} {}.", "เฉพาะรายที่มีสินทรัพย์รวมไม่เกิน {} {}"),
    "exclusive": ("Percentiles by Excel's PERCENTILE.EXC.", "หาเปอร์เซ็นต์ไทล์แบบ PERCENTILE.EXC ของ Excel"),
    "inclusive": ("Percentiles by Excel's PERCENTILE.INC.", "หาเปอร์เซ็นต์ไทล์แบบ PERCENTILE.INC ของ Excel"),
    "note_n": (
        "Percentiles use all n values. Mean and SD (of a sample) leave out the outliers.",
        "เปอร์เซ็นต์ไทล์คำนวณจากทั้ง n ค่า ส่วนค่าเฉลี่ยและ SD (ของตัวอย่าง) ไม่รวมค่าผิดปกติ",
    ),
    "note_outliers": (
        "An outlier lies more than 1.5 interquartile ranges below P25 or above P75. Its cell is shaded.",
        "ค่าผิดปกติคือค่าที่ต่ำกว่า P25 หรือสูงกว่า P75 เกิน 1.5 เท่าของพิสัยระหว่างควอร์ไทล์ และแสดงด้วยช่องแรเงา",
    ),
    "note_excluded": (
        "An excluded ratio shows its reason in place of a number, and is in no statistic.",
        "อัตราส่วนที่ไม่นับจะแสดงเหตุผลแทนตัวเลข และไม่รวมอยู่ในค่าสถิติใด",
    ),
    "note_small": (
        "A sample is small with fewer than {} values. An empty statistic has too few values to exist.",
        "ตัวอย่างน้อยคือมีไม่ถึง {} ค่า ช่องค่าสถิติที่ว่างคือมีข้อมูลไม่พอให้คำนวณ",
    ),
}


def say(key: str, language: Language, *fills: object) -> str:
    return _WORDS[key][language == "th"].format(*fills)
